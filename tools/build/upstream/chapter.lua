-- SPDX-License-Identifier: GPL-2.0-or-later
-- A pandoc filter that makes a page of the manual a section of FRR's user guide.

-- The other pages are not there.
function Link(link)
  if not link.target:match("^https?:") then
    return link.content
  end
end

-- Its labels would be global.
function Header(header)
  header.identifier = ""
  return header
end
