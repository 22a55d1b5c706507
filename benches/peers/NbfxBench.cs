// Times .NET's binary XML reader and writer. Arguments: nbfx|nbfs|nbfse, the input file, the static dictionary.
// Each line of input repeats one task (skim, read, to-xml or from-xml), and is answered with the mean seconds of a run.
using System;
using System.Diagnostics;
using System.Globalization;
using System.IO;
using System.Text;
using System.Xml;

static class NbfxBench
{
    static readonly XmlDictionaryReaderQuotas Unlimited = XmlDictionaryReaderQuotas.Max;
    static readonly Encoding Utf8 = new UTF8Encoding(false);
    static readonly XmlDictionary Soap = new XmlDictionary();
    static readonly MemoryStream Output = new MemoryStream();
    static byte[] input;
    static bool hasSession;
    static readonly byte[] Piece = new byte[1 << 16];
    static long seen;

    static void Main(string[] args)
    {
        hasSession = args[0] == "nbfse";
        input = File.ReadAllBytes(args[1]);
        foreach (string line in File.ReadAllLines(args[2])) Soap.Add(line);
        Action work = null;
        for (string task; (task = Console.ReadLine()) != null;)
        {
            if (work == null)
            {
                work = task == "skim" ? Skim() : task == "read" ? Read() : task == "to-xml" ? ToXml() : FromXml();
                // This lets the JIT reach its final tier.
                MeanSeconds(work, 3000);
            }
            Console.WriteLine(MeanSeconds(work, 150).ToString("R", CultureInfo.InvariantCulture));
        }
    }

    static double MeanSeconds(Action work, int milliseconds)
    {
        int runs = 0;
        Stopwatch clock = Stopwatch.StartNew();
        while (clock.ElapsedMilliseconds < milliseconds)
        {
            for (int last = runs + runs / 8; runs <= last; runs++) work();
        }
        return clock.Elapsed.TotalSeconds / runs;
    }

    static int Varint(ref int at)
    {
        int value = 0;
        for (int shift = 0; ; shift += 7)
        {
            value |= (input[at] & 127) << shift;
            if (input[at++] < 128) return value;
        }
    }

    static void Rewind(XmlDictionaryReader reader)
    {
        int at = 0;
        XmlBinaryReaderSession session = hasSession ? new XmlBinaryReaderSession() : null;
        for (int size = hasSession ? Varint(ref at) : 0, end = at + size, id = 0; at < end; id++)
        {
            int length = Varint(ref at);
            session.Add(id, Utf8.GetString(input, at, length));
            at += length;
        }
        ((IXmlBinaryReaderInitializer)reader).SetInput(input, at, input.Length - at, Soap, Unlimited, session, null);
    }

    // The least that .NET can do. It decodes no name and no value, and so checks neither.
    static Action Skim()
    {
        XmlDictionaryReader reader = XmlDictionaryReader.CreateBinaryReader(input, Unlimited);
        return () =>
        {
            Rewind(reader);
            while (reader.Read()) { }
        };
    }

    // Each value as its own type, as a serializer reads it.
    static Action Read()
    {
        XmlDictionaryReader reader = XmlDictionaryReader.CreateBinaryReader(input, Unlimited);
        return () =>
        {
            Rewind(reader);
            while (!reader.EOF)
            {
                if (reader.NodeType == XmlNodeType.Text)
                {
                    ReadContent(reader);
                    continue;
                }
                if (reader.NodeType == XmlNodeType.Element)
                {
                    seen += reader.LocalName.Length + reader.NamespaceURI.Length;
                    while (reader.MoveToNextAttribute()) seen += reader.LocalName.Length + reader.Value.Length;
                }
                reader.Read();
            }
        };
    }

    static void ReadContent(XmlDictionaryReader reader)
    {
        Type type = reader.ValueType;
        if (type == typeof(string)) seen += reader.ReadContentAsString().Length;
        else if (type == typeof(int) || type == typeof(long)) seen += reader.ReadContentAsLong();
        else if (type == typeof(double) || type == typeof(float)) seen += (long)reader.ReadContentAsDouble();
        else if (type == typeof(decimal)) seen += reader.ReadContentAsDecimal() == 0 ? 0 : 1;
        else if (type == typeof(bool)) seen += reader.ReadContentAsBoolean() ? 1 : 0;
        else if (type == typeof(DateTime)) seen += reader.ReadContentAsDateTime().Ticks;
        else if (type == typeof(byte[])) while (reader.ReadContentAsBase64(Piece, 0, Piece.Length) > 0) seen++;
        else if (type == typeof(UniqueId)) seen += reader.ReadContentAsUniqueId().CharArrayLength;
        else seen += reader.ReadContentAsString().Length;
    }

    static Action ToXml()
    {
        XmlDictionaryReader reader = XmlDictionaryReader.CreateBinaryReader(input, Unlimited);
        XmlDictionaryWriter writer = null;
        return () =>
        {
            Rewind(reader);
            Output.Position = 0;
            var reusable = writer as IXmlTextWriterInitializer;
            if (reusable == null) writer = XmlDictionaryWriter.CreateTextWriter(Output, Utf8, false);
            else reusable.SetOutput(Output, Utf8, false);
            writer.WriteNode(reader, true);
            writer.Flush();
        };
    }

    // Names stay inline, which is .NET's faster way; wireproof also looks each one up.
    static Action FromXml()
    {
        XmlDictionaryReader reader = XmlDictionaryReader.CreateTextReader(input, Unlimited);
        XmlDictionaryWriter writer = XmlDictionaryWriter.CreateBinaryWriter(Output, null, null, false);
        return () =>
        {
            Output.Position = 0;
            ((IXmlTextReaderInitializer)reader).SetInput(input, 0, input.Length, Utf8, Unlimited, null);
            ((IXmlBinaryWriterInitializer)writer).SetOutput(Output, null, null, false);
            writer.WriteNode(reader, true);
            writer.Flush();
        };
    }
}
