"""CSV and TUM files, as programs export them and as spreadsheets save them again."""
