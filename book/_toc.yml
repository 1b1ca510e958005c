format: jb-book
root: index
parts:
  - caption: The verdicts
    chapters:
      - file: claims
  - caption: The papers
    chapters:
      - file: sujatha2016/index
        title: Sujatha and Gunasekaran (2016)
        sections:
          - file: sujatha2016/equilibria
          - file: sujatha2016/global
          - file: sujatha2016/simulations
      # `ecoepi new` adds a chapter above this line.
  # - caption: Across the papers
  #   chapters:
  #     - file: comparison/index
  # - caption: Methods
  #   chapters:
  #     - file: methods/NAME
  - caption: Guide
    chapters:
      - file: references
