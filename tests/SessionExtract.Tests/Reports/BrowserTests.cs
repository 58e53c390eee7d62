using System.Collections.Concurrent;
using PuppeteerSharp;
using SessionExtract.Reports;
using SessionExtract.Reports.Html;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Reports;

public sealed class BrowserTests
{
    [ExternalFact]
    public async Task AStatementLeadsToItsSourceWithoutErrorsOrRequests()
    {
        using var scratch = new Scratch();
        await using IBrowser browser = await Launch(scratch);
        await using IPage page = await browser.NewPageAsync();
        ConcurrentQueue<string> complaints = [],
            requests = [];
        page.Console += (_, e) => complaints.Enqueue(e.Message.Text);
        page.PageError += (_, e) => complaints.Enqueue(e.Message);
        page.Request += (_, e) => requests.Enqueue(e.Request.Url);
        scratch.Write("ring.html", HtmlReport.Render(CorpusCase.Load("basics/token_ring").Result));
        scratch.Write("awkward.html", HtmlReport.Render(Samples.Awkward));
        string[] addresses =
        [
            new Uri(scratch.PathOf("ring.html")).AbsoluteUri,
            new Uri(scratch.PathOf("awkward.html")).AbsoluteUri,
        ];

        await page.GoToAsync(addresses[0]);
        await page.ClickAsync("#protocol a");
        await page.WaitForSelectorAsync("#source :target");
        string line = await page.EvaluateExpressionAsync<string>(
            "document.querySelector('#source :target').textContent"
        );
        await page.GoToAsync(addresses[1]);

        Assert.Contains("MPI_Send", line, StringComparison.Ordinal);
        Assert.Equal(
            Samples.Markup + ".c",
            await page.EvaluateExpressionAsync<string>("document.querySelector('.file').textContent")
        );
        Assert.Null(await page.QuerySelectorAsync("img"));
        Assert.Empty(complaints);
        Assert.Equal(addresses, requests.Where(address => !address.StartsWith("data:", StringComparison.Ordinal)));
    }

    [ExternalFact]
    public async Task MermaidDrawsEveryDiagram()
    {
        using var scratch = new Scratch();
        await using IBrowser browser = await Launch(scratch);
        await using IPage page = await browser.NewPageAsync();
        await page.AddScriptTagAsync(
            new AddTagOptions { Content = Tool.NpmFile("mermaid@13.0.0", "dist/mermaid.min.js") }
        );

        Assert.StartsWith("failed", await Draw("sequenceDiagram\nloop\n"), StringComparison.Ordinal);
        foreach (string diagram in Samples.WithCorpus.Select(MermaidReport.Render).OfType<string>())
        {
            string result = await Draw(diagram);
            Assert.True(result.StartsWith("<svg", StringComparison.Ordinal), $"{result}\n{diagram}");
        }

        Task<string> Draw(string diagram) =>
            page.EvaluateFunctionAsync<string>(
                "text => mermaid.render('d', text).then(r => r.svg, e => 'failed: ' + e.message)",
                diagram
            );
    }

    /// <summary>Chromium refuses to run as root with its sandbox, and CI containers run as root.</summary>
    private static Task<IBrowser> Launch(Scratch scratch) =>
        Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Tool.Require(scratch.Root, "sh", "-c", "command -v chromium").Trim(),
                Args = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [],
                Timeout = 120_000,
            }
        );
}
