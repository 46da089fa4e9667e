repos:
  - repo: local
    hooks:
      - id: git-attrs-lint
        name: git-attrs lint
        entry: git-attrs lint --cached
        language: system
        pass_filenames: false
        always_run: true
