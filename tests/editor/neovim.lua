-- Drives the language server from Neovim: `nvim --headless --clean -c 'luafile tests/editor/neovim.lua'`.
-- BINARIES names the folder with `hourglass` and `lox`. RELEASED, if set, is the release's `simple`, built on today's crates.
local binaries = vim.fn.fnamemodify(os.getenv("BINARIES") or "target/debug", ":p")
local folder = vim.fn.tempname()
vim.fn.mkdir(folder)

local function same(found, expected)
  assert(vim.deep_equal(found, expected), "found " .. vim.inspect(found) .. ", not " .. vim.inspect(expected))
end

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), "gave up waiting for " .. what)
end

local function errors(count)
  wait_for(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
  return vim.diagnostic.get(0)
end

-- Without a plugin's program, it is the manual's settings that start the server.
local function edit(name, lines, program)
  vim.fn.writefile(lines, folder .. "/" .. name)
  vim.cmd("edit " .. folder .. "/" .. name)
  if program then vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { program, "lsp" }, root_dir = folder })) end
  wait_for("the server", function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
end

local function ask(method, line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  local parameters = vim.lsp.util.make_position_params(0, "utf-16")
  parameters.context = { includeDeclaration = true }
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 20000)))
  return answer.result
end

local function line(number)
  return vim.fn.getline(number)
end

local function labels(items, key)
  return vim.tbl_map(function(item) return item[key] end, items)
end

local function cool()
  vim.fn.writefile({ "class Counter {", "  count : Int;", "  bump() : Int { count <- count + 1 };", "};" }, folder .. "/counter.cl")
  edit("main.cl", { "class Main {", "  counter : Counter;", "  main() : Int { countr.bump() };", "};" })
  same(errors(1)[1].lnum, 2)

  vim.api.nvim_win_set_cursor(0, { 3, 18 })
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  errors(0)
  same(line(3), "  main() : Int { counter.bump() };")

  assert(ask("hover", 3, 18).contents.value:find("Identifier counter : Counter", 1, true))
  assert(vim.tbl_contains(labels(ask("completion", 3, 25), "label"), "bump"))
  same(labels(ask("documentSymbol", 1, 0)[1].children, "name"), { "counter", "main" })

  -- Typing makes a syntax error, and undoing it takes that away.
  vim.cmd("normal! 3G0f)a +")
  errors(1)
  vim.cmd("normal! 3G0f+hxx")
  errors(0)

  vim.api.nvim_win_set_cursor(0, { 3, 26 })
  vim.lsp.buf.rename("advance")
  wait_for("the renaming", function() return line(3):find("advance") end)
  wait_for("the other buffer's edit to be sent", function() return type(ask("definition", 3, 26)) == "table" end)
  vim.lsp.buf.definition()
  wait_for("the jump", function() return vim.fn.expand("%:t") == "counter.cl" end)
  same(line("."), "  advance() : Int { count <- count + 1 };")
end

local function settings()
  edit("stopped.cl", { "class Main { main() : Int { true }; };" })
  same({ vim.bo.filetype, vim.bo.commentstring, vim.bo.lisp }, { "cool", "-- %s", false })
  errors(1)
  local _, client = next(vim.lsp.buf_get_clients(0))
  vim.lsp.stop_client(client.id)
  wait_for("the server to stop", function() return vim.lsp.get_client_by_id(client.id) == nil end)
  edit("sum.y", { "%token N", "%%", "e : e '+' e | N ;" })
  same(errors(1)[1].lnum, 2)
end

local function lox()
  edit("a.lox", { "var total = 0;", "fun add(n) { total = total + n; }", "add(1" }, binaries .. "lox")
  errors(1)
  same(#ask("references", 2, 14), 3)
  same(labels(ask("completion", 2, 29), "label"), { "add", "n", "total" })
  same(labels(ask("documentSymbol", 1, 0), "name"), { "total", "add" })
  edit("b.lox", { "class A { hi() {} }", "class B < A { hi() { super.hi(); } }", "B().hi();" }, binaries .. "lox")
  same(#ask("references", 3, 4), 4)
  same(labels(ask("completion", 3, 4), "label"), { "hi" })
end

local function simple()
  edit("a.simple", { "def f(n) = g(n, n);", "def g(n, unused) = n" }, binaries .. "simple")
  same(ask("definition", 1, 11)[1].range.start, { line = 1, character = 4 })
  same(#ask("references", 2, 19), 2)
  same(labels(ask("documentSymbol", 1, 0), "name"), { "f", "g" })
end

local function released(program)
  edit("old.simple", { "def f(n) = n + m" }, program)
  errors(1)
  assert(ask("hover", 1, 11).contents.value:find("declaration", 1, true))
  assert(#ask("semanticTokens/full", 1, 0).data > 20)
end

vim.o.hidden, vim.o.swapfile = true, false
vim.env.PATH = binaries .. ":" .. vim.env.PATH
dofile("tools/editor-settings/neovim.lua")
local passed, fault = xpcall(function()
  if os.getenv("RELEASED") then return released(os.getenv("RELEASED")) end
  cool()
  settings()
  lox()
  simple()
end, debug.traceback)
io.stdout:write(passed and "Neovim is served\n" or fault .. "\n")
vim.cmd(passed and "qall!" or "cquit")
