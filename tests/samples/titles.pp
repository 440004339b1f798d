002@ $0Aau
003@ $0100000011
004A $09780000000033
021A $aDie @Salzstraße$dWege & Zölle
037A $aPreis: 12 $$
101@ $a20
203@/01 $0900000011
209A/01 $aGeo 12

002@ $0Aau
003@ $010000002X
021A $aGezeitentafeln
045D/01 $aKüste

