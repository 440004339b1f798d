"""Where a batch's records come from.

`interface` says what a source answers, and the rest of the app asks nothing else about a batch's
kind. This app has `files` and `duplicates`; `ils` and `feeds` register theirs in `batch_sources`.
"""
