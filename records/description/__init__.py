"""What a record says about the thing it describes, read alike from MARC 21, UNIMARC and PICA+.

`sources` knows where each format keeps an element; `words`, `numbers` and `carrier` interpret the
text; `Description` offers the results; `keys` derives the keys that find similar records.
"""
