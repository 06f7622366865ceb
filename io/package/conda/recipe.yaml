package:
  name: cutflow
  version: 1.2.0

source:
  path: ../../..

build:
  script: ${{ PYTHON }} -m pip install . --no-deps --no-build-isolation -v

requirements:
  build:
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - python
    - pip
    - nanobind
    - scikit-build-core
    - eigen
    - fast_float
    - fmt
    - isa-l
    - libboost-devel
    - libcurl
    - libdeflate
    - libhwy
    - liblzma-devel
    - lz4-c
    - nlohmann_json
    - spdlog >=1.14
    - xxhash
    - yaml-cpp
    - zstd
  run:
    - python
    - numpy
  run_constraints:
    - pyarrow >=17
    - uproot >=5.7

tests:
  - script:
      - cutflow --version
      - python -c "import cutflow as c; print(c.run(c.examples / 'stop_search.dat', c.examples / 'samples/ttbar.lhco.gz'))"

about:
  summary: Event selection and cut-flow tables for collider physics
  license: BSD-3-Clause
  license_file: [LICENSE, io/package/NOTICES]
