# The conda and Binder route: conda env create -f environment.yml
name: clrm-course
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder reads only an exact version.
  - babel>=2.16
  - charset-normalizer>=3.4
  - filelock>=3.16
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.4
  - markdown-it-py>=3
  - matplotlib>=3.10
  - mdit-py-plugins>=0.4
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.2
  - openpyxl>=3.1
  - packaging>=24
  - pandas>=3
  - pillow>=11
  - pygments>=2.18
  - pyyaml>=6
  - scipy>=1.15
  - tqdm>=4.66
  - xlrd>=2
  - pip
  - pip:
      - formulaic>=1.2
      - jupyter-book>=1.0.4,<2
      - jupyterlite-core>=0.8.7,<0.9
      - jupyterlite-pyodide-kernel==0.8.7
      - latex2mathml>=3.77
      - rdata>=1
      - sphinx-mathjax-offline>=0.0.2
      - -e .
