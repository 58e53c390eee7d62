using SessionExtract.Findings;

namespace SessionExtract.Pabble;

/// <summary>A report's protocol: its text, and its syntax tree with the line of each statement in that text.</summary>
internal sealed record PrintedProtocol(Protocol Syntax, string Text, int? LeastN) : ProtocolText(Text, LeastN);
