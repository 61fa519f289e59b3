# conda env create -f environment.yml
# Conda supplies Python. The packages come from the lock file, so they are those that `make` uses.
name: foar
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # the lock file lacks wheels for later ones
  - pip
  - pip:
      - --constraint requirements.lock
      - jupyterlab==4.7.0
      - matplotlib==3.11.2
      - nbconvert==7.17.2
      - numpy==2.4.6
      - scipy==1.17.1
      - snakemake==9.27.2
      - typst==0.15.2
      - --editable .[lab]
