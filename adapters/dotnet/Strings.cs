using System;
using System.Collections.Generic;
using System.Xml;

// A dictionary with chosen ids. .NET gives entry k the id 2k, and leaves the odd ids to a session.
sealed class Strings : IXmlDictionary
{
    readonly Dictionary<int, XmlDictionaryString> byKey = new Dictionary<int, XmlDictionaryString>();
    readonly Dictionary<string, XmlDictionaryString> byText = new Dictionary<string, XmlDictionaryString>();

    public readonly Dictionary<int, string> Odd = new Dictionary<int, string>();

    public Strings(IEnumerable<Tuple<int, string>> entries)
    {
        foreach (var entry in entries)
        {
            int key = entry.Item1 / 2;
            if (entry.Item1 % 2 == 1) Odd[key] = entry.Item2;
            else if (key > int.MaxValue / 4) throw new NotImplementedException("an id beyond XmlDictionaryString's range");
            else byText[entry.Item2] = byKey[key] = new XmlDictionaryString(this, entry.Item2, key);
        }
    }

    public bool TryLookup(int key, out XmlDictionaryString result) => byKey.TryGetValue(key, out result);

    public bool TryLookup(string text, out XmlDictionaryString result) => byText.TryGetValue(text, out result);

    public bool TryLookup(XmlDictionaryString text, out XmlDictionaryString result) => TryLookup(text.Value, out result);
}
