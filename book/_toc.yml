format: jb-book
root: index
parts:
  - caption: The verdicts
    chapters:
      - file: claims
  - caption: The papers
    chapters:
      - file: hugo2012/index
        title: Hugo et al. (2012)
        sections:
          - file: hugo2012/equilibria
          - file: hugo2012/global
          - file: hugo2012/simulations
      - file: sujatha2016/index
        title: Sujatha and Gunasekaran (2016)
        sections:
          - file: sujatha2016/equilibria
          - file: sujatha2016/global
          - file: sujatha2016/simulations
      - file: iosr2021/index
        title: IOSR Journal (2021)
        sections:
          - file: iosr2021/equilibria
          - file: iosr2021/global
          - file: iosr2021/simulations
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
