# A commit or a push answers only for what it brings. By hand, and in the first commit, everything is reported.
- id: git-attrs-lint
  name: git-attrs lint
  description: Find the mistakes in .gitattributes files that git accepts in silence
  language: node
  # The names from before pre-commit 3.2, which later versions also read.
  stages: [commit, push, manual]
  # --fix edits the work tree, where pre-commit leaves only what is staged. It cannot edit commits.
  # Git sets GIT_INDEX_FILE for the hooks of a commit.
  entry: |-
    sh -c '
      source=--cached
      end=${PRE_COMMIT_TO_REF:-$PRE_COMMIT_LOCAL_BRANCH}
      for option; do
        shift
        if [ "$option" = --fix ]; then source=--fix; else set -- "$@" "$option"; fi
      done
      if [ -n "$end" ]; then
        start="refs/remotes/$PRE_COMMIT_REMOTE_NAME/*"
        [ -n "$(git for-each-ref --count=1 "${start%?}")" ] || start=${PRE_COMMIT_FROM_REF:-"refs/remotes/*"}
        exec git-attrs lint --commits "$start..$end" "$@"
      elif [ -n "$GIT_INDEX_FILE" ] && git rev-parse -q --verify HEAD > /dev/null; then
        exec git-attrs lint $source --since HEAD "$@"
      fi
      exec git-attrs lint $source "$@"
    ' git-attrs-lint
  # Adding, moving or deleting any file can make a rule wrong.
  always_run: true
  pass_filenames: false
