# Bash completion for rtmcc. It reads the flags, their values and their choices from `rtmcc --help`.

_rtmcc() {
  local current=$2 flag=$3 help entry
  # Bash cuts --emit=ir at its equals sign.
  [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $current == = ]] && current=
  # One line for each flag.
  help=$("$1" --help 2>/dev/null | sed -z 's/\n   \+/ /g' | grep '^  -')
  entry=$(awk -v flag="$flag" '$1 == flag && $2 ~ /^[A-Z][A-Z]*([.][a-z]+)?$/' <<<"$help")

  local -a words
  read -ra words <<<"$entry"
  COMPREPLY=()
  if [[ $entry == *"one of: "* ]]; then
    entry=${entry##*one of: }
    mapfile -t COMPREPLY < <(compgen -W "${entry//,/}" -- "$current")
  elif [[ $flag == -p ]]; then
    _rtmcc_files 'mtl|q' "$current"
  elif [[ ${words[1]-} == FILE* ]]; then
    mapfile -t COMPREPLY < <(compgen -f -- "$current")
  elif [[ ${words[1]-} == DIR ]]; then
    mapfile -t COMPREPLY < <(compgen -d -- "$current")
  elif [[ -z $entry && $current == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$(awk '{ print $1 }' <<<"$help")" -- "$current")
  elif [[ -z $entry ]]; then
    _rtmcc_files 'rtm|maude|rtmaude|xml|tck|ta|devs' "$current"
  fi
}

# Folders, and files with one of these extensions.
_rtmcc_files() {
  mapfile -t COMPREPLY < <(compgen -d -- "$2"; compgen -f -- "$2" | grep -iE "[.]($1)\$")
}

complete -o filenames -F _rtmcc rtmcc
