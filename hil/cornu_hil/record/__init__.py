"""What a run or a replay leaves behind, for the checks to judge and the report to draw."""
