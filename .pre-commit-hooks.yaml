# A commit or a push answers only for what it brings. By hand, and in the first commit, everything is reported.
- id: git-attrs-lint
  name: git-attrs lint
  description: Find the mistakes in .gitattributes files that git accepts in silence
  language: node
  # Git sets GIT_INDEX_FILE for the hooks of a commit.
  entry: |-
    sh -c '
      if [ -n "$PRE_COMMIT_TO_REF" ]; then
        base=$(git merge-base "$PRE_COMMIT_FROM_REF" "$PRE_COMMIT_TO_REF") || base=$PRE_COMMIT_FROM_REF
        exec git-attrs lint --source "$PRE_COMMIT_TO_REF" --since "$base" "$@"
      elif [ -n "$GIT_INDEX_FILE" ] && git rev-parse -q --verify HEAD > /dev/null; then
        exec git-attrs lint --cached --since HEAD "$@"
      fi
      exec git-attrs lint --cached "$@"
    ' git-attrs-lint
  # Adding, moving or deleting any file can make a rule wrong.
  always_run: true
  pass_filenames: false
