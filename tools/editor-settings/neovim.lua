local filetypes = {
  cl = "cool", tri = "triangle", mt = "mini-triangle", me = "micro-english",
  s = "mips", tasm = "tam", l = "lex", y = "yacc", bnf = "bnf",
}
local comments = { cl = "-- %s", tri = "! %s", mt = "! %s", s = "# %s", tasm = "; %s", bnf = "# %s" }
local server = { name = "hourglass", cmd = { "hourglass", "lsp" }, root_dir = vim.fn.getcwd() }

local function running_server()
  for _, client in pairs((vim.lsp.get_clients or vim.lsp.get_active_clients)()) do
    if client.name == server.name and not client:is_stopped() then return client.id end
  end
end

vim.filetype.add({ extension = filetypes })
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = vim.tbl_map(function(extension) return "*." .. extension end, vim.tbl_keys(filetypes)),
  callback = function(event)
    local extension = vim.fn.fnamemodify(event.file, ":e")
    vim.bo.filetype = filetypes[extension]
    vim.bo.commentstring = comments[extension] or vim.bo.commentstring
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    local client = running_server() or (vim.lsp.start or vim.lsp.start_client)(server)
    if client then vim.lsp.buf_attach_client(event.buf, client) end
  end,
})
