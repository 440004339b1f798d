002@ $0Aau
003@ $0100000011
004A $09780000000033
021A $aDie @Salzstraße$dWege, Zölle und Märkte
037A $aPreis: 14 $$
101@ $a20
203@/01 $0900000022
209A/01 $aGeo 12 a

002@ $0Aau
003@ $0100000038
021A $aSchleusenbuch

