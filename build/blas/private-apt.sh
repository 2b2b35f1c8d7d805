# shellcheck shell=bash
# Sourced. Downloads Debian packages and sources without root and without touching the system's apt state.

# private_apt_update DIR ARCHITECTURE deb|deb-src
# Fetches package lists into DIR from those of the system's sources that Debian itself publishes.
private_apt_update() {
    local directory=$1 architecture=$2 type=$3
    mkdir -p "$directory"/{lists/partial,cache/archives/partial,empty}
    : >"$directory/status"
    # shellcheck disable=SC2016 # apt, not the shell, expands these fields.
    apt-get indextargets --format "$type"' $(REPO_URI) $(RELEASE) main' 'Origin: Debian' 'Component: main' 'Created-By: Packages' |
        sort -u >"$directory/sources.list"
    if [[ ! -s $directory/sources.list ]]; then
        echo "Cross-building needs Debian's package lists. Run 'apt-get update' on a Debian system first." >&2
        return 1
    fi
    private_apt_options=(
        -qq
        -o "Dir::Etc::SourceList=$directory/sources.list" -o "Dir::Etc::SourceParts=$directory/empty"
        -o "Dir::State::Lists=$directory/lists" -o "Dir::State::Status=$directory/status" -o "Dir::Cache=$directory/cache"
        -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)"
        -o Acquire::Languages=none
    )
    private_apt update
}

# private_apt ARGUMENTS: apt-get on the lists of the last private_apt_update.
private_apt() {
    apt-get "${private_apt_options[@]}" "$@"
}
