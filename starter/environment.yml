# For Binder, or: conda env create -f environment.yml
name: my-course
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder reads only an exact version.
  - pip
  - pip:
      - ./WHEEL
