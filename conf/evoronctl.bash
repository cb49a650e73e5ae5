# Bash completion for evoronctl(1).
# Commands and options are read from the program's own help, so they cannot fall out of step.

# Prints the left column of the help: a command with its operands, or an option with its value.
_evoronctl_entries() {
    "$program" help "$@" 2>/dev/null | sed -nE 's/^  ([^ ]+( [^ ]+)*)  .*/\1/p'
}

# Offers the lines of standard input that start with the word typed so far. Not `compgen -W`, which
# would run what an id holds.
_evoronctl_offer() {
    local line quoted
    while IFS= read -r line; do
        printf -v quoted %q "$line"
        [[ $line == "$typed"* || $quoted == "$typed"* ]] && COMPREPLY+=("$quoted")
    done
}

# Completes a word that the help calls $1.
_evoronctl_value() {
    case $1 in
    FILE | PATH | *.csv | *.nc | *.geojson) compopt -o default 2>/dev/null ;;
    M) _evoronctl_offer < <(printf '%s\n' energy time) ;;
    GOAL) _evoronctl_offer < <(printf '%s\n' cheapest soonest) ;;
    KIND) _evoronctl_offer < <(printf '%s\n' straight around_land) ;;
    'in|out') _evoronctl_offer < <(printf '%s\n' in out) ;;
    ID) _evoronctl_offer < <("$program" positions --tsv --timeout 1 "${source[@]}" 2>/dev/null \
        </dev/null | sed 1d | cut -f1) ;;
    esac
}

# Sorts the words around the cursor into `operands` (those before it) and `source` (the options
# that say which vehicles there are). Sets `wanted` if the cursor is on an option's value.
_evoronctl_scan() {
    local i word option='' entry
    local -A values=([-o]=FILE)
    while read -r entry; do
        [[ $entry == --*\ * ]] && values[${entry% *}]=${entry#* }
    done < <(_evoronctl_entries options | sed 's/^-., //')

    for ((i = 1; i < ${#COMP_WORDS[@]}; i++)); do
        word=${COMP_WORDS[i]}
        ((i == COMP_CWORD)) && wanted=${option:+${values[$option]}}
        # Bash splits words at = : and @, as in --flow=0.5@90.
        if [[ $word == [=:@] || (! $option && ${COMP_WORDS[i - 1]} == [=:@]) ]]; then
            continue
        elif [[ $option ]]; then
            [[ $option == --socket || $option == --fleet ]] &&
                source+=("$option" "${word/#\~\//$HOME/}")
            option=''
        elif [[ $word == -* ]]; then
            option=${values[$word]:+$word}
        elif ((i < COMP_CWORD)); then
            operands+=("$word")
        fi
    done
}

# Completes the next word of each command that starts with the operands so far.
_evoronctl_operand() {
    local synopsis i
    [[ ${operands[0]-} == help ]] && operands=("${operands[@]:1}")
    [[ ${operands[0]-} == neighbors ]] && operands[0]=neighbours
    while read -ra synopsis; do
        for ((i = 0; i < ${#operands[@]}; i++)); do
            [[ ${synopsis[i]-} == [[:upper:]]* || ${synopsis[i]-} == "${operands[i]}" ]] ||
                continue 2
        done
        case ${synopsis[i]-} in
        [[:lower:]]*) _evoronctl_offer <<<"${synopsis[i]}" ;;
        *) _evoronctl_value "${synopsis[i]-}" ;;
        esac
    done < <(_evoronctl_entries | sed -E '/^-/d; s/ PLACE|[][]//g')
}

_evoronctl() {
    local program=${1/#\~\//$HOME/} typed=$2 wanted='' operands=() source=()
    COMPREPLY=()
    _evoronctl_scan
    if [[ $wanted ]]; then
        _evoronctl_value "$wanted"
    elif [[ $typed == -* ]]; then
        _evoronctl_offer < <(_evoronctl_entries "${operands[@]}" | grep -oE -- '--[a-z-]+')
    else
        _evoronctl_operand
    fi
}

complete -F _evoronctl evoronctl
