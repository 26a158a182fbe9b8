# SQL Server for `xqdiff --target mssql`; see docs/sql-server.md.
services:
  mssql:
    image: mcr.microsoft.com/mssql/server:${MSSQL_VERSION:-2025-latest}
    platform: linux/amd64
    environment:
      ACCEPT_EULA: ${ACCEPT_EULA:?set it to Y if you accept the licence terms of SQL Server}
      MSSQL_SA_PASSWORD: ${MSSQL_SA_PASSWORD:?choose 8 or more characters, with upper case, lower case and digits}
      MSSQL_PID: Developer
      MSSQL_COLLATION: SQL_Latin1_General_CP1_CI_AS
      MSSQL_MEMORY_LIMIT_MB: ${MSSQL_MEMORY_LIMIT_MB:-2048}
      TZ: UTC
    ports:
      - "127.0.0.1:1433:1433"
    # A case that crashes the server must not end the night's campaign.
    restart: on-failure
    healthcheck:
      # Older images keep sqlcmd in mssql-tools, newer ones in mssql-tools18.
      test:
        - CMD-SHELL
        - >-
          PATH=/opt/mssql-tools18/bin:/opt/mssql-tools/bin:$$PATH SQLCMDPASSWORD="$$MSSQL_SA_PASSWORD"
          sqlcmd -C -b -S 127.0.0.1 -U sa -Q "select 1"
      interval: 5s
      timeout: 5s
      retries: 12
      start_period: 2m
