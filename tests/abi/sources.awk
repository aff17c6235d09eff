# Turns the lines of one header in v1/declarations into C that compiles only while they hold.

function same_type(new, old, what) {
    printf "_Static_assert(__builtin_types_compatible_p(typeof(%s), typeof(%s)), \"%s\");\n",
           new, old, what " has another type"
}

function after(words,    text) {
    text = $0
    while (words--)
        sub(/^[^ ]* /, "", text)
    return text
}

BEGIN {
    print "#include <weft/" header ">"
}

$1 != header {
    next
}

$2 == "function" {
    text = after(2)
    match(text, /[a-z_0-9]+[([]/)
    name = substr(text, RSTART, RLENGTH - 1)
    print substr(text, 1, RSTART - 1) "old_" substr(text, RSTART) ";"
    same_type(name, "old_" name, name)
}

$2 == "member" {
    text = after(3)
    match(text, /[a-z_0-9]+([[)]|$)/)
    name = substr(text, RSTART)
    sub(/[[)].*/, "", name)
    printf "struct old_%d {%s;};\n", NR, text
    same_type("((" $3 " *)0)->" name, "((struct old_" NR " *)0)->" name, $3 "." name)
}

$2 == "constant" {
    printf "enum { OLD_%s = %s };\n", $3, $3
}

$2 == "macro" {
    printf "#ifndef %s\n#error %s is lost\n#endif\n", $3, $3
}
