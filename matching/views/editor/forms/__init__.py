"""The editor's forms. One small form stands for each entry of a draft, and holds its lists."""
