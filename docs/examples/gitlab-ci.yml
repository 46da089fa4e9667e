attributes:
  image: node:24
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    GIT_DEPTH: "0"
  before_script:
    - npm install --allow-git=all --global "git+https://github.com/OWNER/check-attr.git#REVISION"
  script:
    - commits="${CI_MERGE_REQUEST_DIFF_BASE_SHA:-HEAD}..HEAD"
    - git-attrs lint --commits "$commits" --format gitlab > gl-code-quality-report.json || true
    - git-attrs lint --commits "$commits"
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json
