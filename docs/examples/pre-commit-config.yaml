repos:
  - repo: https://github.com/OWNER/check-attr
    rev: REVISION
    hooks: [{ id: git-attrs-lint }]
