name: git-attrs lint
description: Find the mistakes in .gitattributes files that git accepts in silence. On a pull request, only the new ones.
branding:
  icon: check-circle
  color: orange

inputs:
  path:
    description: Where the repository is checked out
    default: .
  since:
    description: Report only what is new since this branch, tag or commit, whatever the event
    default: ""
  commits:
    description: Check each commit of this range, such as origin/main..HEAD, as a server's hook would
    default: ""
  strict:
    description: Fail on warnings too
    default: "false"
  config:
    description: A file to use in place of .gitattrs.json, relative to `path`
    default: ""

# Values reach the scripts only through `env`, so that none can become code.
runs:
  using: composite
  steps:
    - id: node
      name: Look for Node
      shell: bash
      run: |
        if ! command -v npm > /dev/null || ! node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)'; then
          echo missing=true >> "$GITHUB_OUTPUT"
        fi

    # Only where it must be, since the later steps of the job get this Node too.
    - if: steps.node.outputs.missing == 'true'
      uses: actions/setup-node@249970729cb0ef3589644e2896645e5dc5ba9c38 # v6.5.0
      with:
        node-version: 24
        package-manager-cache: false

    # In the action's own folder, so the project's files and npm settings play no part.
    - id: build
      name: Build git-attrs
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        # The tag of a release has the built files in place of the source.
        [ -d src ] || exit 0
        npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund
        node esbuild.config.mjs --no-types

    - id: lint
      name: Lint
      shell: bash
      env:
        CHECKOUT: ${{ inputs.path }}
        SINCE: ${{ inputs.since }}
        COMMITS: ${{ inputs.commits }}
        STRICT: ${{ inputs.strict }}
        CONFIG: ${{ inputs.config }}
        PULL_BASE: ${{ github.event.pull_request.base.sha }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
      run: |
        fail() { echo "::error::$1" >&2; exit 2; }
        cd -- "$CHECKOUT" && [ -e .git ] || fail 'There is no repository. Put actions/checkout before this step.'

        # In a container, the checkout belongs to another user.
        trust="safe.directory=$(pwd -P)"
        git() { command git -c "$trust" "$@"; }
        commit() { git rev-parse -q --verify --end-of-options "$1^{commit}"; }
        is_shallow() { [ "$(git rev-parse --is-shallow-repository)" = true ]; }
        fetch() {
          git fetch -q --no-tags --no-recurse-submodules "$@" ||
            fail 'The commit to compare with cannot be fetched. Give actions/checkout `fetch-depth: 0`.'
        }
        # Sets `base`. A depth would cut the history of a whole clone.
        compare_with() {
          base=$(commit "$1") && return
          if is_shallow; then fetch --depth=1 -- origin "$1"; else fetch -- origin "$1"; fi
          base=$(commit FETCH_HEAD)
        }

        # Prints the id of one end of a range. Zeros stand for a new branch.
        end_of_range() {
          if [[ $1 =~ ^0{40,}$ ]]; then echo "$1"; else commit "$1" || { fetch -- origin "${1#origin/}" && commit FETCH_HEAD; }; fi
        }

        base=
        options=(--source HEAD)
        if [ -n "$COMMITS" ]; then
          [ -z "$SINCE" ] && [[ $COMMITS =~ ^([^:*]*[^.:*])\.\.([^.:*][^:*]*)$ ]] ||
            fail 'The input `commits` must be a range such as origin/main..HEAD, and takes the place of `since`.'
          ends=("${BASH_REMATCH[@]:1}")
          if is_shallow; then fetch --unshallow -- origin "$(commit HEAD)"; fi
          start=$(end_of_range "${ends[0]}")
          end=$(end_of_range "${ends[1]}")
          options=(--commits "$start..$end")
        elif [ -n "$SINCE" ]; then
          case $SINCE in *[:*]*) fail 'The input `since` must be a branch, a tag or a commit.' ;; esac
          compare_with "$SINCE"
        elif [ -n "$QUEUE_BASE" ]; then
          compare_with "$QUEUE_BASE"
        elif [ -n "$PULL_HEAD" ]; then
          # From the commit's own text, since a shallow clone hides its parents.
          parents=($(git cat-file commit HEAD | sed -n '1,/^$/s/^parent //p'))
          if [ "${parents[1]-}" = "$PULL_HEAD" ]; then
            # GitHub's trial merge. Its first parent may be newer than the base that the event names.
            compare_with "${parents[0]}"
          else
            # The branch itself, which answers for what it did since it left the base.
            if is_shallow; then
              fetch --unshallow -- origin "$PULL_BASE" "$(commit HEAD)"
            else
              compare_with "$PULL_BASE"
            fi
            git merge-base --is-ancestor "$PULL_HEAD" HEAD 2> /dev/null ||
              fail 'The checkout does not hold the pull request. Run on `pull_request`, or give actions/checkout its `ref`.'
            base=$(git merge-base "$PULL_BASE" HEAD) || base=$PULL_BASE
          fi
        fi

        options+=(--format github)
        [ -z "$base" ] || options+=(--since "$base")
        [ -z "$CONFIG" ] || options+=("--config=$CONFIG")
        case $STRICT in
          true) options+=(--strict) ;;
          false) ;;
          *) fail 'The input `strict` must be true or false.' ;;
        esac
        node "$GITHUB_ACTION_PATH/bin/git-attrs.js" -c "$trust" lint "${options[@]}"
