"""The report on a run or a replay: `of_run` or `of_replay` gives its content, `page` renders it."""
