"""A result as files: CSV, JSON, a workbook and an HTML report."""
