// Writes the BinaryFormatter files beside it: mcs Save.cs && mono Save.exe FOLDER
using System;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Formatters.Binary;

namespace Shop
{
    // The usual way: GetObjectData stores what the writer's ToArray gives.
    [Serializable]
    class Order : ISerializable
    {
        public byte[] Stream;

        public void GetObjectData(SerializationInfo info, StreamingContext context)
        {
            info.AddValue("version", 3);
            info.AddValue("data", Stream);
        }
    }

    [Serializable]
    class Archive
    {
        public byte[] Photo, Packed, Empty;
        public byte[][] Pages;
        public Order[] Orders;
    }

    static class Save
    {
        // Each stream is one tagged string, with the full header unless it is called short.
        const string Oak = "12000000 01000000 00000000 0000 036f616b";
        const string Elm = "12000000 01000000 00000000 0000 03656c6d";
        const string ShortFir = "00000000 0000 03666972";
        const string CutAsh = "12000000 01000000 00000000 0000 04617368";
        // MiniLZO: a run of 18 literals, the end marker, and the length.
        const string PackedYew = "23 12000000 01000000 00000000 0000 03796577 110000 12000000";

        static byte[] Bytes(string hex)
        {
            hex = hex.Replace(" ", "");
            return Enumerable.Range(0, hex.Length / 2)
                .Select(at => Convert.ToByte(hex.Substring(2 * at, 2), 16)).ToArray();
        }

        static Order Holding(string hex) => new Order { Stream = Bytes(hex) };

        static void Write(string path, params object[] graphs)
        {
            using (var file = File.Create(path))
                foreach (var graph in graphs)
                    new BinaryFormatter().Serialize(file, graph);
        }

        static void Main(string[] arguments)
        {
            Directory.SetCurrentDirectory(arguments[0]);
            Write("order.bin", Holding(Oak));
            Write("archive.bin", new Archive {
                Photo = Bytes("ffd8ffe0 00104a46 49460001"),
                Packed = Bytes(PackedYew),
                Empty = new byte[16],
                Pages = new[] { Bytes(ShortFir) },
                Orders = new[] { Holding(Oak), null, Holding(Elm) },
            });
            Write("one-damaged.bin", Holding(CutAsh), Bytes(Elm));
            Write("no-stream.bin", new Archive { Photo = Bytes("ffd8ffe0") });
        }
    }
}
