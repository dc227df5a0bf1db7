local client
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = { "*.cl", "*.tri", "*.mt", "*.me" },
  callback = function(event)
    local start = vim.lsp.start or vim.lsp.start_client
    client = client or start({ name = "hourglass", cmd = { "hourglass", "lsp" }, root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(event.buf, client)
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
  end,
})
