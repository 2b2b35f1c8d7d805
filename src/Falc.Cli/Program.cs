using System.CommandLine;

return new RootCommand("Low-rank and sparse decomposition, matrix completion and sparse recovery.").Parse(args).Invoke();
