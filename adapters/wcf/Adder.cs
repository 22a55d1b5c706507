// A real WCF service and client, for ci/wcf.sh to try the examples against.
//
//   Adder.exe serve                           prints a net.tcp and an HTTP address, then serves on both
//   Adder.exe call ADDRESS MODE NUMBER...     prints a running total; MODE is Buffered or Streamed
using System;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Threading;

[ServiceContract(Namespace = "urn:example:adder")]
public interface IAdder
{
    [OperationContract]
    int Add(int a, int b);
}

public class Adder : IAdder
{
    public int Add(int a, int b)
    {
        return a + b;
    }

    static void Main(string[] arguments)
    {
        if (arguments[0] == "serve") Serve();
        else Call(arguments[1], (TransferMode)Enum.Parse(typeof(TransferMode), arguments[2]), arguments.Skip(3).ToArray());
    }

    static void Serve()
    {
        string tcp = "net.tcp://127.0.0.1:" + FreePort() + "/adder";
        Open(new NetTcpBinding(SecurityMode.None), tcp);
        string http = "http://127.0.0.1:" + FreePort() + "/adder";
        Open(new CustomBinding(new BinaryMessageEncodingBindingElement(), new HttpTransportBindingElement()), http);
        Console.WriteLine(tcp + " " + http);
        Thread.Sleep(Timeout.Infinite);
    }

    static void Open(Binding binding, string address)
    {
        var host = new ServiceHost(typeof(Adder));
        host.AddServiceEndpoint(typeof(IAdder), binding, address);
        host.Open();
    }

    static int FreePort()
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        int port = ((IPEndPoint)listener.LocalEndpoint).Port;
        listener.Stop();
        return port;
    }

    static void Call(string address, TransferMode mode, string[] numbers)
    {
        var binding = new NetTcpBinding(SecurityMode.None) { TransferMode = mode };
        IAdder adder = new ChannelFactory<IAdder>(binding, new EndpointAddress(address)).CreateChannel();
        int total = 0;
        foreach (string number in numbers)
        {
            total = adder.Add(total, int.Parse(number));
            Console.WriteLine(total);
        }
        ((IClientChannel)adder).Close();
    }
}
