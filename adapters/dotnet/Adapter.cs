// Long-lived adapter for .NET's XmlDictionaryReader, XmlDictionaryWriter and GZipStream.
// Its one argument is a file of the MC-NBFS static strings, one a line.
using System;
using System.Collections.Generic;
using System.IO;
using System.IO.Compression;
using System.Linq;
using System.Runtime.InteropServices;
using System.Runtime.Serialization.Json;
using System.Text;
using System.Xml;

static class Adapter
{
    static void Main(string[] args)
    {
        var soap = new Strings(File.ReadAllLines(args[0]).Select((text, index) => Tuple.Create(2 * index, text)));
        string runtime = RuntimeInformation.FrameworkDescription.Split('(')[0].Trim();
        Console.WriteLine("{\"protocol\":1,\"name\":" + Quote(runtime)
            + ",\"formats\":[\"nbfx\",\"nbfs\",\"nbfse\",\"gzip\"],\"capabilities\":[\"dictionary\",\"session\",\"encode\"]}");
        var lines = new StreamReader(Console.OpenStandardInput());
        for (string line; (line = lines.ReadLine()) != null;)
        {
            var json = new XmlDocument { PreserveWhitespace = true };
            json.Load(JsonReaderWriterFactory.CreateJsonReader(Encoding.UTF8.GetBytes(line), XmlDictionaryReaderQuotas.Max));
            XmlElement request = json.DocumentElement;
            Console.WriteLine("{\"id\":" + request["id"].InnerText + "," + Answer(request, soap) + "}");
        }
    }

    static string Answer(XmlElement request, Strings soap)
    {
        var inputs = Children(request["inputs"]).Select(item => FromHex(item.InnerText)).ToList();
        try
        {
            Func<byte[], byte[]> convert = Converter(request, soap);
            var outputs = inputs.Select(input => "\"" + BitConverter.ToString(convert(input)).Replace("-", "") + "\"");
            return "\"outcome\":\"accept\",\"outputs\":[" + string.Join(",", outputs) + "]";
        }
        catch (NotImplementedException reason)
        {
            return "\"outcome\":\"unsupported\",\"message\":" + Quote(reason.Message);
        }
        catch (Exception error)
        {
            return "\"outcome\":\"refuse\",\"message\":" + Quote(error.GetType().Name + ": " + error.Message);
        }
    }

    static Func<byte[], byte[]> Converter(XmlElement request, Strings soap)
    {
        string format = request["format"].InnerText;
        bool encode = request["op"].InnerText == "encode";
        if (format == "gzip") return input => encode ? Compress(input) : Decompress(input);
        // The JSON reader puts a key that is no XML name into an attribute.
        var own = Children(request["dictionary"]).Select(entry => Tuple.Create(int.Parse(entry.GetAttribute("item")), entry.InnerText));
        var xml = new BinaryXml(format == "nbfx" ? new Strings(own) : soap, format == "nbfse");
        return input => encode ? xml.Encode(input) : xml.Decode(input);
    }

    static byte[] Compress(byte[] plain)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress)) gzip.Write(plain, 0, plain.Length);
        return packed.ToArray();
    }

    static byte[] Decompress(byte[] packed)
    {
        var plain = new MemoryStream();
        using (var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)) gzip.CopyTo(plain);
        return plain.ToArray();
    }

    static IEnumerable<XmlElement> Children(XmlElement parent) =>
        parent == null ? Enumerable.Empty<XmlElement>() : parent.ChildNodes.OfType<XmlElement>();

    static byte[] FromHex(string hex) =>
        Enumerable.Range(0, hex.Length / 2).Select(index => Convert.ToByte(hex.Substring(2 * index, 2), 16)).ToArray();

    static string Quote(string text) =>
        "\"" + string.Concat(text.Select(c => c < ' ' || c > '~' ? "?" : c == '"' || c == '\\' ? "\\" + c : c.ToString())) + "\"";
}
