<?xml version="1.0" encoding="UTF-8"?>
<Capacity_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:capacitydocument:8:0">
  <mRID>NTC-20260610</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A26</type>
  <process.processType>A15</process.processType>
  <sender_MarketParticipant.mRID codingScheme="A01">29XMODEL00000001</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A04</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">29XEMPORION----P</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A11</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2026-06-09T07:00:00Z</createdDateTime>
  <period.timeInterval>
    <start>2026-06-09T22:00Z</start>
    <end>2026-06-11T22:00Z</end>
  </period.timeInterval>
  <domain.mRID codingScheme="A01">10YDOM-1001A043V</domain.mRID>
  <TimeSeries>
    <mRID>BG-GR</mRID>
    <businessType>A27</businessType>
    <product>8716867000016</product>
    <in_Domain.mRID codingScheme="A01">10YGR-HTSO-----Y</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YCA-BULGARIA-R</out_Domain.mRID>
    <measure_Unit.name>MAW</measure_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval><start>2026-06-09T22:00Z</start><end>2026-06-11T22:00Z</end></timeInterval>
      <resolution>PT60M</resolution>
      <Point><position>1</position><quantity>700</quantity></Point>
      <Point><position>9</position><quantity>1250.5</quantity></Point>
    </Period>
  </TimeSeries>
  <TimeSeries>
    <mRID>GR-BG</mRID>
    <businessType>A27</businessType>
    <product>8716867000016</product>
    <in_Domain.mRID codingScheme="A01">10YCA-BULGARIA-R</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YGR-HTSO-----Y</out_Domain.mRID>
    <measure_Unit.name>MAW</measure_Unit.name>
    <curveType>A01</curveType>
    <Period>
      <timeInterval><start>2026-06-10T06:00Z</start><end>2026-06-10T07:00Z</end></timeInterval>
      <resolution>PT30M</resolution>
      <Point><position>1</position><quantity>0</quantity></Point>
      <Point><position>2</position><quantity>450</quantity></Point>
    </Period>
    <Period>
      <timeInterval><start>2026-06-10T07:00Z</start><end>2026-06-10T07:15Z</end></timeInterval>
      <resolution>PT15M</resolution>
      <Point><position>1</position><quantity>500</quantity></Point>
    </Period>
    <Reason><code>B47</code><text>Συντήρηση γραμμής</text></Reason>
  </TimeSeries>
</Capacity_MarketDocument>
