-- The callbacks that are still to be delivered. This text follows runs.lua.

-- Reserve callbacks that are due, and return the id and the owner of each. The trailing arguments are the
-- same pairs for the caller's attempts under way, which count against `most_each` and stay reserved.
function operations.reserve_callbacks(length, most_each, ...)
  local under_way, attempts, reserved = {...}, {}, {}
  local function reserve(id)
    -- A removal comes first, so that callbacks go out from a full store too.
    call('ZREM', 'taktline:callbacks', id)
    call('ZADD', 'taktline:callbacks', now + length, id)
  end
  for place = 1, #under_way, 2 do
    local id, owner = under_way[place], under_way[place + 1]
    attempts[owner] = (attempts[owner] or 0) + 1
    if tonumber(call('ZSCORE', 'taktline:callbacks', id) or math.huge) < now + length / 2 then
      reserve(id)
    end
  end
  for _, id in ipairs(call('ZRANGEBYSCORE', 'taktline:callbacks', '-inf', now)) do
    local owner = get(id, 'owner')
    if not owner then
      call('ZREM', 'taktline:callbacks', id)
    elseif (attempts[owner] or 0) < tonumber(most_each) then
      attempts[owner] = (attempts[owner] or 0) + 1
      reserve(id)
      table.insert(reserved, {id, owner})
    end
  end
  return reserved
end

-- `pause` is the time until the next attempt, or empty if this was the last.
function operations.record_callback(id, callback, pause)
  if not call('ZSCORE', 'taktline:callbacks', id) then return end
  -- A removal comes first, since a full store lets a script go on only once it has written.
  call('ZREM', 'taktline:callbacks', id)
  if call('EXISTS', key(id)) == 0 then return end
  call('HSET', key(id), 'callback', callback)
  if pause ~= '' then call('ZADD', 'taktline:callbacks', now + pause, id) end
end
