"""Reading and writing users' files: text as people save it, checked tables, whole writes."""
