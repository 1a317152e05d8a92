# From the checkout: conda build -c conda-forge containers/conda
{% set crate = load_file_data("../../Cargo.toml", from_recipe_dir=True)["package"] %}

package:
  name: mumph
  version: {{ crate["version"] }}

source:
  git_url: ../..

build:
  number: 0
  skip: true  # [win]
  script:
    - cargo-bundle-licenses --format yaml --output THIRDPARTY.yml
    - cargo install --locked --no-track --root "$PREFIX" --path .

requirements:
  build:
    - {{ compiler("c") }}
    - rust >={{ crate["rust-version"] }}
    - cargo-bundle-licenses

test:
  source_files:
    - tests/data/reference.fa.gz
    - tests/data/query.fa.gz
  commands:
    - mumph index tests/data/reference.fa.gz -o reference.mumph
    - mumph -x reference.mumph tests/data/query.fa.gz -o anchors.tsv
    - grep -q chromosome anchors.tsv

about:
  summary: {{ crate["description"] }}
  license: MIT
  license_file:
    - LICENSE
    - THIRDPARTY.yml
