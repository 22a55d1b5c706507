// Prints answers.tsv: what each ReadElementContentAs method makes of each spelling of one element.
// The file was made on .NET 9.0.7 with TZ=UTC. A refusal is "!", and a string is its UTF-8 in hex.
using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Text;
using System.Xml;

static class Ask
{
    static readonly string[] Texts = {
        "", " ", "0", "1", "2", "-0", "+1", "007", " 42\r\n", "4 2", "\u00A042", "-", "--1", "0x10", "1,000", "true",
        " false ", "True", "2147483647", "2147483648", "-2147483648", "9223372036854775807", "9223372036854775808",
        "1.0", "1.50", ".5", "5.", "+.5", ".", "-0.0", "1e3", "1E+3", "1e", "0.1", "16777217", "1e39", "1e400", "1e-400",
        "INF", "-INF", "+INF", "NaN", "inf", "nan", "Infinity", "79228162514264337593543950335",
        "79228162514264337593543950336", "0.12345678901234567890123456785", "1.000000000000000000000000000000",
        "2031-05-17T08:30:00", "2031-05-17T08:30:00Z", " 2031-05-17T08:30:00.25Z ", "2031-05-17T08:30:00+05:30",
        "2031-05-17T08:30:00.123456789Z", "2031-05-17T08:30:00.12345674Z", "2031-05-17T23:59:59.99999999",
        "2031-05-17T24:00:00", "2031-02-29T00:00:00", "2031-05-17", "2031-05-17Z", "2031-05-17-02:00", "2031-05", "2031",
        "2031-05-17 08:30:00", "2031-05-17T08:30", "2031-05-17T08:30:00.", "0001-01-01T00:00:00+01:00",
        "PT0S", "P3DT1H2M3.45S", "-PT90M", " PT1S ", "P1Y2M", "P13M", "-P1Y1DT1H", "P", "PT", "P1DT", "PT1.123456789S", "PT.5S",
        "PT1.S", "P1W", "00:00:01", "P10675199DT2H48M5.4775807S", "P10675200D",
        "88785d61-80c6-1b4c-31da-b81e67babf42", " 88785D61-80C6-1B4C-31DA-B81E67BABF42 ",
        "{88785d61-80c6-1b4c-31da-b81e67babf42}", "(88785d61-80c6-1b4c-31da-b81e67babf42)",
        "88785d6180c61b4c31dab81e67babf42", "urn:uuid:88785d61-80c6-1b4c-31da-b81e67babf42",
        "AQID", "AQ==", "AQ", " AQ\r\nID BA== ", "AR==", "AQ==AQ==", "-_8=",
    };

    // Each is tried with an end tag of its own, and as the record that closes its element.
    static readonly string[] Records = {
        "a8", "80", "82", "84", "86", "b401", "88ff", "8802", "8a0001", "8cffffff7f", "8c01000001",
        "8e0000008000000000", "8e0100000000002000", "b20100000000000000", "b2ffffffffffffffff",
        "90cdcccc3d", "9000004040", "900000807f", "900000c07f", "9000000080",
        "929a9999999999b93f", "920000000000000840", "929c7500883ce4377e", "92000000000000f0ff",
        "9400000200000000009600000000000000", "9400000080000000000500000000000000",
        "9600408ef95b47c848", "9600408ef95b47c808", "9600408ef95b47c888", "ae00e9a43500000000",
        "b0000102030405060708090a0b0c0d0e0f", "ac000102030405060708090a0b0c0d0e0f",
        "9e03010203", "9e00", "b60434003200",
    };

    static readonly string[] Series = {
        "", "9e030102039e0104", "9e01019e0102", "9e0301020398044241413d",
        "8801880288 03", "98012d 8805", "8801 98012e 8805", "a8 8807", "9802747298027565",
        "8804 020178 8802", "020178 8807", "020178", "a4 8801 a6", "a4 8801 8802 a6", "400162 01", "8801 400162 01",
    };

    // An Array of two elements: the item type, and the first item.
    static readonly string[] Items = {
        "b5 01", "8b 0500", "8d ffffffff", "8f 0000008000000000", "91 cdcccc3d", "93 9a9999999999b93f",
        "95 00000200000000009600000000000000", "97 00408ef95b47c848", "af 00e9a43500000000",
        "b1 000102030405060708090a0b0c0d0e0f",
    };

    static readonly Func<XmlDictionaryReader, object>[] Methods = {
        reader => Hex(Encoding.UTF8.GetBytes(reader.ReadElementContentAsString())),
        reader => reader.ReadElementContentAsBoolean() ? "true" : "false",
        reader => reader.ReadElementContentAsInt(),
        reader => reader.ReadElementContentAsLong(),
        reader => Bits(reader.ReadElementContentAsFloat()),
        reader => Bits(reader.ReadElementContentAsDouble()),
        reader => reader.ReadElementContentAsDecimal(),
        reader => XmlConvert.ToString(reader.ReadElementContentAsDateTime(), XmlDateTimeSerializationMode.RoundtripKind),
        reader => reader.ReadElementContentAsTimeSpan().Ticks,
        reader => reader.ReadElementContentAsGuid(),
        reader => Hex(reader.ReadElementContentAsBase64()),
    };

    static string Hex(byte[] bytes) => string.Concat(bytes.Select(each => each.ToString("x2")));

    static string Bits(double number) => double.IsNaN(number) ? "NaN" : BitConverter.DoubleToInt64Bits(number).ToString("x");

    static IEnumerable<string> Messages()
    {
        foreach (byte[] text in Texts.Select(Encoding.UTF8.GetBytes)) yield return $"40016199{text.Length:x2}{Hex(text)}";
        foreach (string record in Records)
            yield return $"400161{Convert.ToByte(record.Substring(0, 2), 16) + 1:x2}{record.Substring(2)}";
        foreach (string content in Records.Concat(Series)) yield return $"400161{content}01";
        foreach (string item in Items) yield return $"0340016101{item.Substring(0, 2)}02{item.Substring(3)}{item.Substring(3)}";
    }

    static string Answer(string hex, Func<XmlDictionaryReader, object> method)
    {
        byte[] message = Enumerable.Range(0, hex.Length / 2).Select(at => Convert.ToByte(hex.Substring(2 * at, 2), 16)).ToArray();
        XmlDictionaryReader reader = XmlDictionaryReader.CreateBinaryReader(message, XmlDictionaryReaderQuotas.Max);
        reader.ReadStartElement();
        try { return Convert.ToString(method(reader), CultureInfo.InvariantCulture); }
        catch (Exception) { return "!"; }
    }

    static void Main()
    {
        foreach (string hex in Messages().Select(element => $"400172{element}01".Replace(" ", "")))
            Console.WriteLine(hex + "\t" + string.Join("\t", Methods.Select(method => Answer(hex, method))));
    }
}
