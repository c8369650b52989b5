"""The comparison of macaque and marmoset, as one page with its tables."""

from primateconn.report.build import Report, write_report

__all__ = ["Report", "write_report"]
