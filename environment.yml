# Conda brings Python; the dependencies are those of pyproject.toml, at the locked versions.
name: ecoepi
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -c requirements.lock
      - -e .[book,lab,test]
