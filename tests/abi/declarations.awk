# Lists what a plugin's source may use beyond the ABI's layouts, as "HEADER KIND DECLARATION".
# It relies on the headers' clang-format layout: the top level starts in the first column.

BEGIN {
    internal = "^weft_calendar_(.*_slow|pop_heap|bucket|in_run)$"
    # The members of the toolkit's structs that plugins read or set. The others are its own.
    open["weft_channel"] = open["weft_ports"] = open["weft_tree"] = ".*"
    open["weft_heap"] = open["weft_heap_item"] = open["weft_rounds_settings"] = ".*"
    open["weft_lookahead"] = open["weft_rounds_rules"] = ".*"
    open["weft_conservative"] = "worker|calendar|lookahead|cut|executed|transmitted|cycles|null_messages"
    open["weft_cut"] = "open|value"
    open["weft_fifo"] = "count"
    open["weft_csv"] = "rows|failed"
    open["weft_nulls"] = "core|inputs|outputs|safe"
    open["weft_rounds"] = "round|notified|gvt|polled|terms|wave"
    open["weft_text"] = "comment|continuation|separators|line|failed|setup|path|contents|cursor"
    open["weft_wave"] = "worker|tree"
}

function put(kind, text) {
    gsub(/ +/, " ", text)
    sub(/^ /, "", text)
    sub(/[ ;]*$/, "", text)
    print header, kind, text
}

function put_function(text) {
    gsub(/WEFT_PRINTF\([0-9, ]*\)|__attribute__\(\([a-z_, ]*\)\)|WEFT_EXTERN|static inline/, "", text)
    match(text, /[a-z_0-9]+[([]/)
    if (substr(text, RSTART, RLENGTH - 1) !~ internal)
        put("function", text)
}

FNR == 1 {
    header = FILENAME
    sub(/.*weft\//, "", header)
    in_toolkit = header ~ /^toolkit/
}

{
    if (in_comment && !sub(/.*\*\//, ""))
        next
    gsub(/\/\*([^*]|\*[^\/])*\*\//, "")
    in_comment = sub(/\/\*.*/, "")
}

/^#define WEFT_/ && $2 !~ /_H$/ {
    name = $2
    sub(/\(.*/, "", name)
    put("macro", name)
}

prototype != "" || /^[^ #]/ && /static inline|WEFT_EXTERN/ {
    prototype = prototype " " $0
    if (/(\);?|\];) *$/) {
        put_function(prototype)
        prototype = ""
    }
}

in_toolkit && /^(typedef )?enum /, in_toolkit && /[}]/ {
    for (rest = $0; match(rest, /WEFT_[A-Z_0-9]+/); rest = substr(rest, RSTART + RLENGTH))
        put("constant", substr(rest, RSTART, RLENGTH))
}

/^[^ ]/ {
    type = in_toolkit && /^typedef struct .*[{]/ && ($3 in open) ? $3 : ""
}

type != "" && /;/ && $0 ~ "[ *](" open[type] ")[[;)]" {
    put("member", type " " $0)
}
