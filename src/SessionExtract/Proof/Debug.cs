namespace SessionExtract;
internal static class Dbg { public static readonly bool On = Environment.GetEnvironmentVariable("PD") is not null; public static void Log(object o) { if (On) Console.Error.WriteLine($"[{(int)(DateTime.Now - System.Diagnostics.Process.GetCurrentProcess().StartTime).TotalMilliseconds} w{Terms.TermStore.Current.Work}] {o}"); } }
