# Turns the frozen headers into C that compiles only against headers that are compatible with them.
# It relies on their clang-format layout: what is at the top level starts in the first column.

function check(condition, what) {
    printf "_Static_assert(%s, \"%s\");\n", condition, what
}

function last_word(text) {
    sub(/[^A-Za-z0-9_]*$/, "", text)
    sub(/.*[^A-Za-z0-9_]/, "", text)
    return text
}

function inside_braces(text) {
    sub(/^[^{]*[{]/, "", text)
    sub(/[}][^}]*$/, "", text)
    return text
}

function member_name(text) {
    if (match(text, /\(\*[a-z_0-9]+\)/))
        return substr(text, RSTART + 2, RLENGTH - 3)
    sub(/\[.*/, "", text)
    return last_word(text)
}

# The old members are declared again, with today's types, under another tag.
function check_struct(text,    name, body, members, count, i, member, new, old) {
    name = text
    sub(/ *[{].*/, "", name)
    name = last_word(name)
    body = inside_braces(text)
    printf "struct old_%s {%s};\n", name, body
    count = split(body, members, ";")
    for (i = 1; i < count; i++) {
        member = member_name(members[i])
        new = "struct " name
        old = "struct old_" name
        check("offsetof(" new ", " member ") == offsetof(" old ", " member ")",
              name "." member " has moved")
        check("__builtin_types_compatible_p(typeof(((" new " *)0)->" member "), typeof(((" old \
              " *)0)->" member "))", name "." member " has another type")
    }
    # These are passed by value, or other data follows them.
    if (name ~ /^weft_(event|record|rng|sends)$/)
        check("sizeof(" new ") == sizeof(" old ")", name " may not grow")
}

function check_enum(text,    body, items, count, i, name) {
    body = inside_braces(text)
    count = split(body, items, ",")
    gsub(/WEFT_/, "OLD_WEFT_", body)
    printf "enum {%s};\n", body
    for (i = 1; i <= count; i++)
        if (match(items[i], /WEFT_[A-Z_0-9]+/)) {
            name = substr(items[i], RSTART, RLENGTH)
            check("(int)" name " == (int)OLD_" name, name " has another value")
        }
}

# A typedef or a prototype may be repeated only with the same type.
function check_declaration(text) {
    if (text ~ /^(typedef )?struct [a-z_]+ [{]/)
        check_struct(text)
    else if (text ~ /^(typedef )?enum /)
        check_enum(text)
    else
        print text
}

BEGIN {
    for (i = 1; i < ARGC; i++) {
        header = ARGV[i]
        sub(/.*\//, "", header)
        print "#include <weft/" header ">"
    }
}

{
    if (in_comment && !sub(/.*\*\//, ""))
        next
    gsub(/\/\*([^*]|\*[^\/])*\*\//, "")
    in_comment = sub(/\/\*.*/, "")
}

/^#define WEFT_[A-Z_]+ +(\(\(|[0-9]|UINT)/ {
    value = $0
    sub(/^#define [A-Z_]+ +/, "", value)
    check($2 ($2 == "WEFT_ABI" ? " >= " : " == ") value, $2 " has another value")
}

/^#define WEFT_PLUGIN_SYMBOL / {
    print
}

declaration != "" || /^(typedef|struct|enum|WEFT_API) / {
    declaration = declaration " " $0
    if (/; *$/ && (declaration !~ /[{]/ || declaration ~ /[}]/)) {
        check_declaration(substr(declaration, 2))
        declaration = ""
    }
}
