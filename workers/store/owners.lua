-- An owner's runs as a whole: finding some, and handing all to another owner. This text follows runs.lua.

local BATCH = 500

local function matches(id, problem, name, wanted_tags)
  local own_problem, own_name, own_tags = get(id, 'problem', 'name', 'tags')
  if not own_problem or (problem ~= '' and own_problem ~= problem) or (name ~= '' and own_name ~= name) then
    return false
  end
  local has = {}
  for _, tag in ipairs(own_tags and #wanted_tags > 0 and cjson.decode(own_tags) or {}) do has[tag] = true end
  for _, tag in ipairs(wanted_tags) do
    if not has[tag] then return false end
  end
  return true
end

-- Look through one batch, newest first. Returns the id and created_at of up to `most` matches, and the
-- created_at of the batch's last run if more may follow. An empty `status`, `problem` or `name` matches any.
function operations.find(owner, status, newest, oldest, most, problem, name, tags)
  local found, wanted_tags = {}, cjson.decode(tags)
  local batch = call(
    'ZREVRANGEBYSCORE', index(owner, status ~= '' and status), newest, oldest, 'WITHSCORES', 'LIMIT', 0, BATCH)
  for place = 1, #batch, 2 do
    if #found < tonumber(most) and matches(batch[place], problem, name, wanted_tags) then
      table.insert(found, {batch[place], batch[place + 1]})
    end
  end
  return {found, #batch == 2 * BATCH and batch[#batch] or false}
end

local function hand_over_pointer(id, old, new)
  local pointer = get(id, 'idempotency')
  if not pointer then return end
  local moved = 'taktline:idempotency:' .. new .. pointer:sub(#('taktline:idempotency:' .. old) + 1)
  if call('EXISTS', pointer) == 1 and call('RENAMENX', pointer, moved) == 1 then
    call('HSET', key(id), 'idempotency', moved)
  else
    call('DEL', pointer)
    call('HDEL', key(id), 'idempotency')
  end
end

-- Give one batch of runs to another owner. Returns how many there were.
function operations.hand_over(old, new)
  local ids = call('ZRANGE', index(old), 0, BATCH - 1)
  for _, id in ipairs(ids) do
    call('ZREM', index(old), id)
    local status, created_at = get(id, 'status', 'created_at')
    if status then
      local expiry = call('ZSCORE', 'taktline:expiry', old .. ':' .. status .. ':' .. id)
      unlist_by_status(old, status, id)
      call('HSET', key(id), 'owner', new)
      call('ZADD', index(new), created_at, id)
      list_by_status(new, status, id, created_at)
      if expiry then
        call('ZREM', 'taktline:expiry', old .. ':' .. status .. ':' .. id)
        call('ZADD', 'taktline:expiry', expiry, new .. ':' .. status .. ':' .. id)
      end
      hand_over_pointer(id, old, new)
    end
  end
  return #ids
end
