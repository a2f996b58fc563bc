# The build puts a part for each chapter of lessons ahead of these.
format: jb-book
root: index
parts:
  - caption: Reference
    chapters:
      - file: glossary
      - file: your-data
      - file: data
      - file: docs/own-data
      - file: docs/other-software
      - file: api
  - caption: For instructors
    chapters:
      - file: docs/instructors
      - file: docs/assignments
      - file: docs/grading
      - file: docs/term
      - file: docs/exports
      - file: docs/publishing
      - file: docs/authoring
      - file: docs/formats
