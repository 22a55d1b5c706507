using System.IO;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

// Microsoft's binary XML reader and writer, over the messages of one session.
sealed class BinaryXml
{
    static readonly Regex SpecialInText = new Regex(@"[&<>\x00-\x08\x0B-\x1F\uFFFE\uFFFF]");
    static readonly Regex SpecialInAttribute = new Regex(@"[&<>""\x00-\x1F\uFFFE\uFFFF]");

    readonly Strings dictionary;
    readonly bool hasStringTables;
    readonly XmlBinaryReaderSession session = new XmlBinaryReaderSession();
    int sessionLength;

    public BinaryXml(Strings dictionary, bool hasStringTables)
    {
        this.dictionary = dictionary;
        this.hasStringTables = hasStringTables;
        foreach (var entry in dictionary.Odd) session.Add(entry.Key, entry.Value);
    }

    public byte[] Decode(byte[] message)
    {
        int start = hasStringTables ? ReadStringTable(message) : 0;
        var reader = XmlDictionaryReader.CreateBinaryReader(message, start, message.Length - start, dictionary, XmlDictionaryReaderQuotas.Max, session);
        var xml = new StringBuilder();
        while (reader.Read()) xml.Append(Markup(reader));
        return Encoding.UTF8.GetBytes(xml.ToString());
    }

    public byte[] Encode(byte[] xml)
    {
        var message = new MemoryStream();
        // An empty string table: the writer is given no session, so it spells out every string.
        if (hasStringTables) message.WriteByte(0);
        var settings = new XmlReaderSettings { CheckCharacters = false };
        using (var writer = XmlDictionaryWriter.CreateBinaryWriter(message, dictionary))
            writer.WriteNode(XmlReader.Create(new MemoryStream(xml), settings), true);
        return message.ToArray();
    }

    // String tables are WCF's, which no runtime carries, so this part is the adapter's own.
    int ReadStringTable(byte[] message)
    {
        var stream = new MemoryStream(message);
        byte[] table = ReadSized(stream);
        for (var entries = new MemoryStream(table); entries.Position < entries.Length;)
            session.Add(sessionLength++, Encoding.UTF8.GetString(ReadSized(entries)));
        return (int)stream.Position;
    }

    static byte[] ReadSized(Stream stream)
    {
        var reader = new BinaryReader(stream);
        long size = 0;
        for (int shift = 0, group = 0x80; group >= 0x80; shift += 7)
        {
            if (shift > 28) throw new InvalidDataException("a size of more than five bytes");
            group = reader.ReadByte();
            size |= (long)(group & 0x7F) << shift;
        }
        if (size > stream.Length - stream.Position) throw new EndOfStreamException();
        return reader.ReadBytes((int)size);
    }

    static string Markup(XmlReader reader)
    {
        switch (reader.NodeType)
        {
            case XmlNodeType.Element:
                var tag = new StringBuilder("<" + ResolvedName(reader));
                while (reader.MoveToNextAttribute())
                    tag.Append(" " + ResolvedName(reader) + "=\"" + SpecialInAttribute.Replace(reader.Value, Reference) + "\"");
                // Left on an attribute, the reader drops the attributes of an Array's later items.
                reader.MoveToElement();
                return tag + ">";
            case XmlNodeType.EndElement:
                return "</" + reader.Name + ">";
            case XmlNodeType.Comment:
                return "<!--" + reader.Value + "-->";
            default:
                return SpecialInText.Replace(reader.Value, Reference);
        }
    }

    // The reader checks a prefix and its namespace only when asked for them.
    static string ResolvedName(XmlReader reader)
    {
        System.GC.KeepAlive(reader.NamespaceURI);
        return reader.Name;
    }

    static string Reference(Match special) =>
        "&<>\"".Contains(special.Value[0]) ? System.Security.SecurityElement.Escape(special.Value) : "&#" + (int)special.Value[0] + ";";
}
