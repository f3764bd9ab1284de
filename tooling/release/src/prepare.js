// npm runs this when it installs the repository from git. It must work before anything is installed.
import { execSync } from "node:child_process";

// pnpm runs it too, on the install that it starts.
if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  // These settings describe the install that asked for this package, not the one that builds it.
  const outer = /^npm_config_(global|prefix|local_prefix|location|omit|production|force|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  execSync("npm run -s assemble", {
    env: { ...env, NODE_ENV: "development" },
    stdio: ["ignore", 2, 2],
  });
}
