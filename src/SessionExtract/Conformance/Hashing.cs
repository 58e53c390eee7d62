namespace SessionExtract.Conformance;

/// <summary>Fingerprints that are the same in every process, unlike the runtime's hash codes.</summary>
internal static class Hashing
{
    /// <summary>Adds a value to a fingerprint, by the finaliser of SplitMix64.</summary>
    public static ulong Mix(ulong hash, long value)
    {
        ulong mixed = ((hash ^ (hash >> 29)) * 0xD6E8FEB86659FD93) + (ulong)value + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return mixed ^ (mixed >> 31);
    }

    public static ulong Mix(ulong hash, ulong value) => Mix(hash, (long)value);

    public static ulong Of(string text, params int[] numbers) =>
        numbers.Aggregate(text.Aggregate(0UL, (hash, letter) => Mix(hash, (long)letter)), (hash, number) =>
            Mix(hash, number)
        );
}
