"""Labels for tags. A `!` marks a tag that may not repeat; an X stands for any digit."""

MARC21_BIBLIO = """
LDR! Leader | 001! Control number | 003! Control number source | 005! Last changed
006 Additional coded data | 007 Coded physical description | 008! Coded data
010! LCCN | 013 Patent number | 015 National bibliography number | 016 National library number
017 Legal deposit number | 018! Article fee code | 019! Merged OCLC numbers | 020 ISBN | 022 ISSN
023 Cluster ISSN | 024 Other standard number | 025 Overseas acquisition number | 026 Fingerprint
027 Technical report number | 028 Publisher's number | 029 Other system's number | 030 CODEN
031 Musical incipit | 032 Postal number | 033 Event date and place | 034 Coded map data
035 System number | 036! Study number | 037 Acquisition source | 038! Record licensor
040! Cataloguing source | 041 Languages | 042! Authentication code | 043 Geographic area
044! Country of publication | 045! Period covered | 046 Coded dates | 047 Musical form
048 Instruments and voices | 049! Local holdings | 050 LC call number | 051 LC copy
052 Geographic class | 055 Canadian class number | 060 NLM call number | 066! Character sets
070 NAL call number | 072 Subject category | 074 GPO item number | 080 UDC number
082 Dewey number | 083 Further Dewey number | 084 Other class number | 085 Class number parts
086 Government document number | 088 Report number | 090 Local call number
092 Local Dewey number | 09X Local call number
100! Author | 110! Corporate author | 111! Meeting | 130! Uniform title (main entry)
210 Abbreviated title | 222 Key title | 240! Uniform title | 242 Translated title
243! Collective title | 245! Title | 246 Variant title | 247 Former title
250 Edition | 251 Version | 254! Musical presentation | 255 Map scale
256! File characteristics | 257 Country of producer | 258 Stamp issue | 260 Imprint
263! Expected publication date | 264 Publication | 270 Address
300 Physical description | 306! Playing time | 307 Hours | 310 Frequency | 321 Former frequency
334 Mode of issuance | 335 Extension plan | 336 Content type | 337 Media type | 338 Carrier type
340 Physical medium | 341 Accessible content | 342 Geospatial reference | 343 Planar coordinates
344 Sound details | 345 Moving image details | 346 Video details | 347 Digital file details
348 Notated music details | 351 Arrangement | 352 Digital graphics | 353 Supplementary content
355 Security classification | 357! Dissemination control | 361 Provenance
362 Dates and numbering | 363 Coded dates and numbering | 365 Price | 366 Availability
370 Associated place | 377 Associated language | 380 Form of work | 381 Other features of work
382 Performance medium | 383 Musical work number | 384 Musical key | 385 Audience
386 Creator characteristics | 388 Period of creation
440 Series (obsolete) | 490 Series
500 Note | 501 With note | 502 Thesis note | 504 Bibliography note | 505 Contents
506 Access restrictions | 507 Scale note | 508 Credits | 510 Cited in | 511 Performers
513 Report type and period | 514 Data quality | 515 Numbering note | 516 File type note
518 Event note | 520 Summary | 521 Audience note | 522 Geographic coverage | 524 Cite as
525 Supplement note | 526 Study programme | 530 Other formats | 532 Accessibility note
533 Reproduction note | 534 Original version | 535 Location of originals | 536 Funding
538 System requirements | 540 Terms of use | 541 Acquired from | 542 Copyright status
544 Related archives | 545 Biography or history | 546 Language note | 547 Former title note
550 Issuing body note | 552 Data attributes | 555 Indexes and finding aids | 556 Documentation
561 Ownership history | 562 Copy identification | 563 Binding | 565 Case files | 567 Methodology
580 Linking note | 581 Related publications | 583 Action note | 584 Accumulation and use
585 Exhibitions | 586 Awards | 588 Source of description | 590 Local note | 59X Local note
600 Subject: person | 610 Subject: organisation | 611 Subject: meeting | 630 Subject: title
647 Subject: event | 648 Subject: period | 650 Subject: topic | 651 Subject: place
653 Keywords | 654 Subject: facets | 655 Genre or form | 656 Occupation | 657 Function
658 Curriculum objective | 662 Subject: place hierarchy | 688 Subject: other
690 Local subject | 69X Local subject
700 Added person | 710 Added organisation | 711 Added meeting | 720 Uncontrolled name
730 Added uniform title | 740 Related title | 751 Added place | 752 Place hierarchy
753 Computer system | 754 Taxonomy | 758 Related resource | 760 Main series | 762 Subseries
765 Original language | 767 Translation | 770 Supplement | 772 Supplement to | 773 Host item
774 Constituent part | 775 Other edition | 776 Other format | 777 Issued with | 780 Earlier title
785 Later title | 786 Data source | 787 Other relationship | 788 Parallel description
800 Series: person | 810 Series: organisation | 811 Series: meeting | 830 Series: title
850 Holding institution | 852 Location | 853 Holdings pattern | 856 Online access
857 Archived online copy | 863 Holdings numbering | 866 Holdings statement | 876 Item details
880 Other script | 881 Manifestation statements | 882! Replacement record
883 Metadata provenance | 884 Conversion details | 885 Matching details | 886 Foreign MARC field
887 Non-MARC field
942 Local settings | 952 Item | 999 Local record number | 9XX Local field
"""

MARC21_AUTHORITY = """
LDR! Leader | 001! Control number | 003! Control number source | 005! Last changed
008! Coded data | 010! LCCN | 016 National library number | 020 ISBN | 022 ISSN
024 Other standard number | 034 Coded map data | 035 System number | 040! Cataloguing source
042! Authentication code | 043 Geographic area | 045! Period of heading | 046 Coded dates
050 LC call number | 052 Geographic class | 053 LC class number | 055 Canadian call number
060 NLM call number | 065 Other class number | 072 Subject category | 073! Subdivision usage
075 Type of entity | 080 UDC number | 082 Dewey call number | 083 Dewey number
086 Government document number | 09X Local call number
100! Heading: person | 110! Heading: organisation | 111! Heading: meeting | 130! Heading: title
147! Heading: event | 148! Heading: period | 150! Heading: topic | 151! Heading: place
155! Heading: genre | 162! Heading: performance medium | 180! Heading: general subdivision
181! Heading: place subdivision | 182! Heading: period subdivision | 185! Heading: form subdivision
260 Complex see reference | 336 Content type | 360 Complex see also reference
368 Other attributes | 370 Associated place | 371 Address | 372 Field of activity
373 Associated group | 374 Occupation | 375 Gender | 376 Family details | 377 Associated language
378! Fuller name | 380 Form of work | 381 Other features of work | 382 Performance medium
383 Musical work number | 384 Musical key | 385 Audience | 386 Creator characteristics
388 Period of creation
400 See from: person | 410 See from: organisation | 411 See from: meeting | 430 See from: title
447 See from: event | 448 See from: period | 450 See from: topic | 451 See from: place
455 See from: genre | 462 See from: performance medium | 48X See from: subdivision
500 See also: person | 510 See also: organisation | 511 See also: meeting | 530 See also: title
547 See also: event | 548 See also: period | 550 See also: topic | 551 See also: place
555 See also: genre | 562 See also: performance medium | 58X See also: subdivision
59X Local note
640 Series dates | 641 Series numbering note | 642 Series numbering example | 643 Series publisher
644 Series analysis | 645 Series tracing | 646 Series classification
663! Complex name see also | 664! Complex name see | 665! History reference
666! Explanatory reference | 667 Cataloguer's note | 670 Source found | 672 Related title
673 Unrelated title | 675! Source not found | 677 Definition | 678 Biography or history
680 Public note | 681 Example note | 682! Deleted heading | 688 Usage history | 69X Local note
700 Linked person | 710 Linked organisation | 711 Linked meeting | 730 Linked title
747 Linked event | 748 Linked period | 750 Linked topic | 751 Linked place | 755 Linked genre
762 Linked performance medium | 781 Linked place subdivision | 788 Complex link
78X Linked subdivision
856 Online access | 880 Other script | 883 Metadata provenance | 884 Conversion details
942 Local settings | 9XX Local field
"""

UNIMARC_BIBLIO = """
LDR! Leader | 001! Control number | 003! Permanent link | 005! Last changed
010 ISBN | 011 ISSN | 013 ISMN | 017 Other standard number | 020 National bibliography number
021 Legal deposit number | 035 System number | 071 Publisher's number | 073 EAN | 09X Local field
100! Coded data | 101 Languages | 102! Country of publication | 105! Coded data: books
106! Form of item | 110! Coded data: serials | 135 Coded data: electronic | 181 Content form
182 Media type | 183 Carrier type
200! Title | 205 Edition | 206 Map scale | 207! Numbering | 210 Imprint | 214 Publication
215 Physical description | 225 Series | 230 File characteristics
300 Note | 304 Title note | 305 Edition note | 306 Publication note | 307 Physical note
311 Linking note | 316 Copy note | 317 Provenance | 320 Bibliography note | 326 Frequency
327 Contents | 328 Thesis note | 330 Summary | 333 Audience note | 337 System requirements
39X Local note
410 Series link | 421 Supplement | 422 Supplement to | 423 Issued with | 430 Continues
440 Continued by | 451 Other edition | 452 Other format | 453 Translated as | 454 Translation of
461 Set | 463 Piece | 464 Part | 488 Related work
500 Uniform title | 510 Parallel title | 512 Cover title | 517 Variant title | 530 Key title
531 Abbreviated title | 532 Expanded title
600 Subject: person | 601 Subject: organisation | 602 Subject: family
604 Subject: name and title | 605 Subject: title | 606 Subject: topic | 607 Subject: place
608 Genre or form | 610 Keywords | 620 Place of publication | 675 UDC number | 676 Dewey number
680 LC class number | 686 Other class number | 69X Local subject
700! Author | 701 Joint author | 702 Contributor | 710! Corporate author
711 Joint corporate author | 712 Corporate contributor | 720! Family | 721 Joint family
722 Contributing family
801 Cataloguing source | 802! ISSN centre | 830 Cataloguer's note | 850 Holding institution
852 Location | 856 Online access | 995 Item | 9XX Local field
"""

UNIMARC_AUTHORITY = """
LDR! Leader | 001! Control number | 003! Permanent link | 005! Last changed | 010 ISNI
035 System number | 100! Coded data | 101 Languages | 102! Nationality | 106! Use as subject
120! Coded data: person | 150! Coded data: organisation | 152! Rules
200 Heading: person | 210 Heading: organisation | 215 Heading: place | 220 Heading: family
230 Heading: title | 240 Heading: name and title | 250 Heading: topic | 280 Heading: genre
300 Note | 305 See also note | 330 Scope note | 340 Biography or history
400 See from: person | 410 See from: organisation | 415 See from: place | 420 See from: family
430 See from: title | 440 See from: name and title | 450 See from: topic | 480 See from: genre
500 See also: person | 510 See also: organisation | 515 See also: place | 520 See also: family
530 See also: title | 540 See also: name and title | 550 See also: topic | 580 See also: genre
675 UDC number | 676 Dewey number | 686 Other class number | 7XX Heading in another language
801 Cataloguing source | 810 Source found | 815 Source not found | 830 Cataloguer's note
856 Online access | 9XX Local field
"""

# In PICA+ a `!` holds for each occurrence, and within one local record or copy.
_PICA_COMMON = """
001@! Holding libraries | 001A! First entered | 001B! Last changed | 001D! Status changed
001U! Character set | 001X! System flag | 002@! Record type | 003@! PPN | 003D Redirected PPN
"""

PICA_BIBLIO = f"""{_PICA_COMMON}
002C Content type | 002D Media type | 002E Carrier type | 003O OCLC number | 004A ISBN
004D Invalid ISBN | 004F ISMN | 004J ISBN of a reproduction | 004K Product number
004P ISBN of another form | 004U URN | 004V DOI | 005A ISSN | 005B Invalid ISSN
005I Authorised ISSN | 005P ISSN of another form | 006A LCCN | 006G DNB number
006U National bibliography number | 006X Other system's number | 006Y Other number | 006Z ZDB-ID
007G First cataloguer's number | 007I Other agency's number | 009P Online address
009Q Online address | 010@! Languages | 010E! Cataloguing rules | 011@! Year of publication
013D Nature of content | 017C Online address | 017G Related online address | 017L Product code
019@! Country of publication | 021A! Title | 022A Work title | 027A Variant title | 028A! Author
028B Further author | 028C Other person | 029A! Corporate author | 029F Other corporate body
031A Place in the host item | 031N Numbering | 032@ Edition | 033A Publication | 034D Extent
034I Dimensions | 034K Accompanying material | 034M Illustrations | 036C Set title
036D Link to the set | 036E Series statement | 036F Link to the series | 037A Note
037C Thesis note | 039B Link to the host item | 039D Related edition | 039E Earlier or later title
041A Subject chain | 044A LC subject heading | 044C Medical subject heading | 044K Subject heading
045A LC class number | 045E Subject group | 045F Dewey number | 045Q Basic classification
045R Regensburg classification | 047I Summary
101@! Library (ILN) | 101B! Local record changed | 101D! Local status changed
101U! Local character set | 144Z Local subject heading | 145Z Local class number
201B! Copy changed | 201D! Copy status changed | 201U! Copy character set | 203@! Copy (EPN)
208@! Copy date and selection code | 209A Shelf mark | 209C Accession number | 209G Barcode
220B Internal copy note | 231@ Holdings, coded | 231B Holdings | 237A Copy note
244Z Copy subject heading | 245Z Copy class number
"""

PICA_AUTHORITY = f"""{_PICA_COMMON}
003U! GND address | 004B! Entity code | 006Y Other identifier | 007K! GND number
007N Former authority number | 008A! Subset code | 008B! Usage code | 010E! Cataloguing rules
022@ Variant work title | 022A! Work | 022R Related work | 028@ Variant personal name
028A! Person | 028P Person in another file | 028R Related person | 029@ Variant corporate name
029A! Corporate body | 029R Related corporate body | 030@ Variant meeting name | 030A! Meeting
030R Related meeting | 032T Gender | 037G Dewey number | 041@ Variant subject term
041A! Subject term | 041P Term in another file | 041R Related subject term | 042A Subject category
042B Country code | 042C Language code | 046G Titles by the person | 047A Cataloguing agency
047C Former heading | 050C Editorial note | 050E Source | 050G Biographical or historical note
060R Dates | 065@ Variant place name | 065A! Place | 065R Related place
"""
