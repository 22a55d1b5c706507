<ArrayOfOrder xmlns="urn:example:shop">
  <Order>
    <Customer>Åse &amp; Sons</Customer>
    <Id>88785d61-80c6-1b4c-31da-b81e67babf42</Id>
    <Note i:nil="true" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"></Note>
    <Paid>true</Paid>
    <Photo>AQIDBAU=</Photo>
    <Placed>2031-05-17T08:30:00Z</Placed>
    <Quantities>
      <int>1</int>
      <int>300</int>
    </Quantities>
    <Total>19.90</Total>
    <Weight>2.5</Weight>
  </Order>
</ArrayOfOrder>
