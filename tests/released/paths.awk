# Prints "PATH VALUE" for each member of a document, as weft lays it out: one member to a line.
# An array's items are all "[]".

{
    match($0, /^ */)
    depth = RLENGTH / 2
    value = substr($0, RLENGTH + 1)
}

depth == 0 || value ~ /^[]}]/ {
    next
}

{
    step = "[]"
    if (match(value, /^"[^"]*": /)) {
        step = (depth > 1 ? "." : "") substr(value, 2, RLENGTH - 4)
        value = substr(value, RLENGTH + 1)
    }
    path[depth] = path[depth - 1] step
    gsub(/^"|"?,?$/, "", value)
    print path[depth], value
}
