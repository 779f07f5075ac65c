#!/bin/sh
# Remove from the image's environment what Ruinboard never loads. scripts/check_image.sh shows that the rest works.
set -eu
cd "${1:?usage: trim.sh ENVIRONMENT}"

# Streamlit's own charts and maps, with what only they need.
bin/pip uninstall --quiet --yes altair pydeck narwhals jsonschema jsonschema-specifications referencing rpds-py attrs
bin/pip uninstall --quiet --yes pip setuptools
# SharedResults extensions.
rm -rf share etc

cd lib/python3*/site-packages
# The charts are written as JSON, and only the script that draws them is served.
find plotly -type f ! -path plotly/package_data/plotly.min.js -delete
find plotly -type d -empty -delete
# Arrow's network clients, its headers, and two spare copies of each library of its Python binding.
rm -rf pyarrow/*flight* pyarrow/libarrow_s3* pyarrow/_s3fs* pyarrow/include pyarrow/src
rm -f pyarrow/libarrow_python*.so pyarrow/libarrow_python*.so.*.*
# Compiled twins of Python modules, for editing fonts.
find fontTools -name '*.so' -delete

find . -type d -name tests -prune -exec rm -r {} +
find . -type f \( -name '*.[ach]' -o -name '*.cpp' -o -name '*.pyx' -o -name '*.px[di]' -o -name '*.pyi' \) -delete
