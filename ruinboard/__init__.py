"""The product around ruin_core: site, board pack and command line. Nothing here is a public Python API."""
