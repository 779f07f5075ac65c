# docker compose up --detach --build, then open http://127.0.0.1:8501
services:
  ruinboard:
    build:
      context: .
      args:
        BASE_IMAGE: ${BASE_IMAGE:-python:3.13-slim}
    image: ruinboard
    environment:
      # Set RUINBOARD_PATH=ruinboard to serve behind a proxy of deploy/.
      STREAMLIT_SERVER_BASE_URL_PATH: ${RUINBOARD_PATH:-}
      # The container listens on all its addresses, where only a list of names makes it refuse the others.
      RUINBOARD_HOSTS: ${RUINBOARD_HOSTS:-localhost}
    ports:
      # This machine only: the site has no password of its own.
      - "127.0.0.1:${RUINBOARD_PORT:-8501}:8501"
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    init: true
    mem_limit: 4g
    # The image's temporary folder, in which each workbook is put together. Docker's own size is 64 MB.
    shm_size: 512m
    restart: unless-stopped
