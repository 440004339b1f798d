"""What a record says about the thing it describes, read alike from MARC 21, UNIMARC and PICA+.

`sources` knows where each format keeps an element; `Description` holds one record, and the files
named for elements read it; `keys` derives the keys that find similar records.
"""
