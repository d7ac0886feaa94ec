"""A result as people take it away: a chart, a report, a CSV file or a workbook. Ids stay text in each."""
