<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="info:srw/schema/5/picaXML-v1.0">
  <record>
    <datafield tag="002@">
      <subfield code="0">Aau</subfield>
    </datafield>
    <datafield tag="003@">
      <subfield code="0">100000011</subfield>
    </datafield>
    <datafield tag="004A">
      <subfield code="0">9780000000033</subfield>
    </datafield>
    <datafield tag="021A">
      <subfield code="a">Die @Salzstraße</subfield>
      <subfield code="d">Wege &amp; Zölle</subfield>
    </datafield>
    <datafield tag="037A">
      <subfield code="a">Preis: 12 $</subfield>
    </datafield>
    <datafield tag="101@">
      <subfield code="a">20</subfield>
    </datafield>
    <datafield tag="203@" occurrence="01">
      <subfield code="0">900000011</subfield>
    </datafield>
    <datafield tag="209A" occurrence="01">
      <subfield code="a">Geo 12</subfield>
    </datafield>
  </record>
  <record>
    <datafield tag="002@">
      <subfield code="0">Aau</subfield>
    </datafield>
    <datafield tag="003@">
      <subfield code="0">10000002X</subfield>
    </datafield>
    <datafield tag="021A">
      <subfield code="a">Gezeitentafeln</subfield>
    </datafield>
    <datafield tag="045D" occurrence="01">
      <subfield code="a">Küste</subfield>
    </datafield>
  </record>
</collection>
