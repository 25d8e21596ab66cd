"""The log as people read it: sheets, case packages, reports and exports."""
