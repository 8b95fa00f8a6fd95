# CI's linters, from the environment that CONTRIBUTING.md sets up, so that their versions agree.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff check, entry: ruff check --fix, language: system, types: [python]}
      - {id: format, name: ruff format, entry: ruff format, language: system, types: [python]}
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        types: [python]
        pass_filenames: false
      - id: imports
        name: import rules
        entry: lint-imports
        language: system
        types: [python]
        pass_filenames: false
