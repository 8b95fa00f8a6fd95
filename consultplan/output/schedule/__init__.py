"""The schedule that is sent to staff: a page, a workbook and a calendar each. None holds money."""
