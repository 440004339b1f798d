<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam a2200000 a 4500</leader>
    <controlfield tag="001">s1</controlfield>
    <controlfield tag="003">XxSam</controlfield>
    <controlfield tag="008">190304s2019    xx            000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" ">
      <subfield code="a">9780000000019</subfield>
    </datafield>
    <datafield tag="100" ind1="1" ind2=" ">
      <subfield code="a">Vane, Ida.</subfield>
    </datafield>
    <datafield tag="245" ind1="1" ind2="0">
      <subfield code="a">Salt &amp; tide :</subfield>
      <subfield code="b">a ledger of the marsh /</subfield>
      <subfield code="c">Ida Vane.</subfield>
    </datafield>
    <datafield tag="590" ind1=" " ind2=" ">
      <subfield code="a">Bought for $12.</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 a 4500</leader>
    <controlfield tag="001">s2</controlfield>
    <controlfield tag="003">XxSam</controlfield>
    <controlfield tag="008">210615s2021    xx            000 0 fre d</controlfield>
    <datafield tag="020" ind1=" " ind2=" ">
      <subfield code="a">9780000000026</subfield>
    </datafield>
    <datafield tag="100" ind1="1" ind2=" ">
      <subfield code="a">Müller, Zoë.</subfield>
    </datafield>
    <datafield tag="245" ind1="1" ind2="4">
      <subfield code="a">Les écluses de Besançon /</subfield>
      <subfield code="c">Zoë Müller.</subfield>
    </datafield>
    <datafield tag="650" ind1=" " ind2="0">
      <subfield code="a">Canals.</subfield>
    </datafield>
    <datafield tag="650" ind1=" " ind2="0">
      <subfield code="a">Locks.</subfield>
    </datafield>
  </record>
</collection>
