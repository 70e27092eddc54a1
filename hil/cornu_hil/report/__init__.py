"""One self-contained HTML page on a run or a replay."""

from cornu_hil.report.page import write_report

__all__ = ["write_report"]
