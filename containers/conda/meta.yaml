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
    - CARGO_PROFILE_RELEASE_STRIP=true cargo install --locked --no-track --root "$PREFIX" --path .
    - containers/install-extras "$PREFIX"
    - cp "$PREFIX/share/doc/mumph/THIRD-PARTY.txt" .

requirements:
  build:
    - {{ compiler("c") }}
    - {{ compiler("rust") }}
    - {{ stdlib("c") }}
    - rust >={{ crate["rust-version"] }}

test:
  source_files:
    - tests/data/reference.fa.gz
    - tests/data/query.fa.gz
  commands:
    - mumph index tests/data/reference.fa.gz -o reference.mumph
    - mumph -x reference.mumph tests/data/query.fa.gz -o anchors.tsv
    - grep -q chromosome anchors.tsv
    - '"$PREFIX/libexec/mumph/nucmer" tests/data/reference.fa.gz tests/data/query.fa.gz'
    - '"$PREFIX/libexec/mumph/show-coords" out.delta | grep chromosome'
    - '"$PREFIX/libexec/mumph/show-snps" out.delta >/dev/null'
    - test -s "$PREFIX/share/man/man1/mumph-index.1"
    - grep -q "SIL OPEN FONT LICENSE" "$PREFIX/share/doc/mumph/THIRD-PARTY.txt"

about:
  summary: {{ crate["description"] }}
  license: MIT
  license_file:
    - LICENSE
    - THIRD-PARTY.txt
